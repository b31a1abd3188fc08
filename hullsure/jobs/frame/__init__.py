"""The `frame` job: collapse of a plane frame or truss."""
