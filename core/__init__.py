"""The engine. It never imports bpy, and its names are private unless docs/ lists them."""
