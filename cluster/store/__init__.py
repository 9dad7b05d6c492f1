"""The database and the blobs: the only truth that the service has. See docs/store.md."""
