"""The text of PDF and Word files, read back with other tools than wrote them."""

import zipfile
from xml.etree import ElementTree

import pypdf


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def word_text(path):
    body = ElementTree.fromstring(zipfile.ZipFile(path).read("word/document.xml"))
    lines = (
        "".join(run.text or " " for run in each.iter() if run.tag.endswith(("}t", "}br")))
        for each in body.findall(".//{*}p")
    )
    return " ".join(" ".join(lines).split())
