"""The Ray executor. Ray itself is imported only once there is work for it."""
