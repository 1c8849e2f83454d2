"""Exports: the PDF writer, and the worker that saves any kind of document."""
