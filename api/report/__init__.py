"""The HTML report of a day, of several days, of a sweep or of a CRR process."""
