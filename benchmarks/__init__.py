"""Speed and memory, side by side with peers. Run with `python -m benchmarks [NAME]...`."""
