"""The function behind each command. The public ones are exported by `xlgen`."""
