"""Design points, samplers, systems and sensitivities."""
