"""The child process that runs `api` for the add-on."""
