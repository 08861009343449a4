"""The REST API: it translates between HTTP and the services, and holds no rule of the plant."""
