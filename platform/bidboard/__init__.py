"""The Django project and the `bidboard` command."""
