"""The grid: topology, shift factors, losses and contingency screening. Internal."""
