"""The routes, a module for each subject. `api.app.ROUTERS` lists them."""
