"""A region with its settings and scenarios, kept on disk as docs/reference/projects.md says."""
