"""The results of a run, in memory and as a folder."""
