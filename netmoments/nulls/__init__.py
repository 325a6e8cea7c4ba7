"""Null models: random networks that keep something of an observed one."""
