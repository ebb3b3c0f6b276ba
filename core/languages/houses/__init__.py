"""Houses: a base and its extrusions, on one to three storeys, under a flat or hipped roof."""
