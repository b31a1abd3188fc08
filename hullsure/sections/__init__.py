"""A hull girder's cross-section: its mesh, its properties and its progressive collapse."""
