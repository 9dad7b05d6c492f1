"""The operator's hands in real time: orders to resources, and other modes of dispatch."""
