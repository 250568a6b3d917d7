"""A hollow sphere afloat."""

import math

from reference.roots import crossing


def sphere_volume(radius: float) -> float:
    return 4 / 3 * math.pi * radius**3


def shell_mass(radius: float, thickness: float, density: float) -> float:
    """In t, from the outer radius and the thickness in m."""
    return density * (sphere_volume(radius) - sphere_volume(radius - thickness))


def half_immersed_radius(thickness: float, shell_density: float, water_density: float) -> float:
    """The outer radius at which the shell weighs what half the sphere displaces, in m."""

    def spare_buoyancy(radius: float) -> float:
        displaced = water_density * sphere_volume(radius) / 2
        return displaced - shell_mass(radius, thickness, shell_density)

    # A shell weighs less than its outer surface times its thickness, which bounds the radius.
    return crossing(spare_buoyancy, thickness, 6 * thickness * shell_density / water_density)
