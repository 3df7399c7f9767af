"""The mathematics of bidboard. It uses no Django, no clock and no network."""
