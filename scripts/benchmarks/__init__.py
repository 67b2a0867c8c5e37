"""The parts of `scripts/benchmark`. Start at `main`, and then `workloads`."""
