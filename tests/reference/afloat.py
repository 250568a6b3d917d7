"""Meshes cut at a waterline: hydrostatics by geometry alone, with no formula of the subject."""

import numpy as np
import trimesh
from scipy.optimize import brentq
from scipy.spatial import ConvexHull


def box(length, beam, depth):
    """x is forward of amidships, y is towards the low side, and z is up from the keel."""
    return trimesh.creation.box(bounds=[[-length / 2, -beam / 2, 0], [length / 2, beam / 2, depth]])


def upward(heel=0.0, trim=0.0):
    """The true vertical in the body's axes. Angles are in degrees; trim is by the head."""
    heel, trim = np.radians([heel, trim])
    return np.array([-np.sin(trim), -np.sin(heel) * np.cos(trim), np.cos(heel) * np.cos(trim)])


def immersed(body, level, up):
    """The volume and the centroid of the part of a convex body that lies below a waterline."""
    corners = trimesh.intersections.slice_faces_plane(body.vertices, body.faces, -up, level * up)[0]
    # The hull of the corners closes the cut. It is summed as tetrahedra about a point inside.
    inside = corners.mean(axis=0)
    faces = corners[ConvexHull(corners).simplices] - inside
    volumes = np.abs(np.linalg.det(faces)) / 6
    return volumes.sum(), inside + volumes @ faces.sum(axis=1) / (4 * volumes.sum())


def settle(bodies, volume, up):
    """The level at which bodies displace a volume, and their centre of buoyancy.

    `bodies` is one mesh, or pairs of a mesh and the share of it that keeps water out.
    """
    parts = [(bodies, 1.0)] if isinstance(bodies, trimesh.Trimesh) else bodies

    def cut(level):
        pieces = [(share, *immersed(body, level, up)) for body, share in parts]
        total = sum(share * size for share, size, _ in pieces)
        return total, sum(share * size * centre for share, size, centre in pieces) / total

    low = max((body.vertices @ up).min() for body, _ in parts)
    high = min((body.vertices @ up).max() for body, _ in parts)
    margin = (high - low) / 100
    level = brentq(lambda at: cut(at)[0] - volume, low + margin, high - margin, xtol=1e-13)
    return level, cut(level)[1]


def righting_lever(bodies, volume, gravity, heel):
    """GZ: the level distance from G to B, towards the low side."""
    _, buoyancy = settle(bodies, volume, upward(heel))
    return (buoyancy - gravity) @ [0, np.cos(np.radians(heel)), np.sin(np.radians(heel))]


def metacentric_height(bodies, volume, gravity, heel=0.0, nudge=0.02):
    """The slope of the GZ curve, per radian."""
    below, above = (righting_lever(bodies, volume, gravity, heel + d) for d in (-nudge, nudge))
    return (above - below) / np.radians(2 * nudge)
