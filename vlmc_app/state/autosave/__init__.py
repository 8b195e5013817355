"""Work that is kept on disk, so that it outlasts the server."""
