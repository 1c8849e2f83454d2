"""Speed, memory and coverage studies. Run each as `python -m benchmarks.NAME`."""
