"""Shape Evolution: evolutionary design for architects, as a Blender extension and a command."""

# The add-on is imported late, because the command line and the worker run without bpy.


def register() -> None:
    """Add the sidebar, its operators and its properties to Blender."""
    from .shape_evolution_addon import libraries

    libraries.require()
    from .shape_evolution_addon import registration

    registration.register()


def unregister() -> None:
    """Stop the worker and take back all that `register` added."""
    from .shape_evolution_addon import registration

    registration.unregister()
