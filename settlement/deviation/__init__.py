"""What a resource loses by straying from its dispatch (11.17, 11.23)."""
