"""Drawings as offices send them, made for the tests, and a bare solve of a drawn part."""

import cmath
import math

import ezdxf
import numpy as np

from flexcad.analysis.study import fea_problem
from flexcad.fea.job import Job
from flexcad.fea.problem import Problem
from flexcad.readers.reading import read
from flexcad.readers.source import Options, Source

PLATE_AREA = 40 * 20 - (4 - math.pi) * 9 - math.pi * 4 - 10 * 4


def new(units=4, version="R2010"):
    document = ezdxf.new(version, setup=["linetypes"], units=0 if version == "R12" else units)
    return document, document.modelspace()


def pair(point):
    return point.real, point.imag


def polygon(space, *points, close=True, **attributes):
    """As loose lines."""
    for start, end in zip(points, [*points[1:], *points[:close]]):
        space.add_line(pair(start), pair(end), dxfattribs=attributes)


def box(space, low, high, **attributes):
    polygon(space, low, complex(high.real, low.imag), high, complex(low.real, high.imag), **attributes)


def plate(space, **attributes):
    """40 by 20, with corners of radius 3, a hole of radius 2 at (8, 10) and a window of 10 by 4."""
    for index, centre in enumerate([37 + 17j, 3 + 17j, 3 + 3j, 37 + 3j]):
        space.add_arc(pair(centre), 3, 90 * index, 90 * index + 90, dxfattribs=attributes)
    for start, end in [(3, 37), (40 + 3j, 40 + 17j), (37 + 20j, 3 + 20j), (17j, 3j)]:
        space.add_line(pair(start), pair(end), dxfattribs=attributes)
    space.add_circle((8, 10), 2, dxfattribs=attributes)
    box(space, 20 + 8j, 30 + 12j, **attributes)


def saved(document, folder, name="part.dxf"):
    document.saveas(folder / name)
    return folder / name


def reading(path, **options):
    return read(Source.of(path), Options(**({} if str(path).endswith("step") else {"width": 1.0}) | options))


def said(found, rule):
    return " ".join(finding.message for finding in found.findings if finding.rule == rule)


def messed(source, target, degrees=0.0, mirror=False, inches=False, seed=0):
    """A cut file, mirrored in x = 0 and turned, as loose entities in any order, some of them doubled."""
    from ezdxf.math import Matrix44

    random, (document, space) = np.random.default_rng(seed), new(1 if inches else 4)
    size = 1 / 25.4 if inches else 1
    matrix = Matrix44.scale(-size if mirror else size, size, size) @ Matrix44.z_rotate(math.radians(degrees))
    loose = [each for entity in ezdxf.readfile(source).modelspace() for each in entity.virtual_entities()]
    for index in random.permutation(np.append(np.arange(len(loose)), random.integers(len(loose), size=5))):
        entity = loose[index].copy().transform(matrix)
        if entity.dxftype() == "LINE":
            ends = [entity.dxf.start, entity.dxf.end]
            space.add_line(*ends[:: random.choice([1, -1])])
        else:
            space.add_entity(entity)
    document.saveas(target)
    return target


def turned(degrees, mirror):
    """The matrix that `messed` applies."""
    way = cmath.rect(1, math.radians(degrees))
    return np.array([[way.real, -way.imag, 0], [way.imag, way.real, 0], [0, 0, 1]]) @ np.diag(
        [-1 if mirror else 1, 1, 1]
    )


def solution(part, modes=False):
    problem = fea_problem(part) if modes else Problem(part.meshed_body, part.ports, part.material.elasticity())
    with Job(problem) as job:
        return job.result()


def difference(found, expected):
    """Of two compliances: the most in any term, against the direct ones of its row and its column."""
    scale = np.sqrt(np.diagonal(expected))
    return abs((found - expected) / np.outer(scale, scale)).max()


def moved_compliance(compliance, matrix):
    """Of the same part after an orthogonal map. A mirror turns a rotation's vector round."""
    one = np.kron(np.diag([1, np.linalg.det(matrix)]), matrix)
    whole = np.kron(np.eye(len(compliance) // 6), one)
    return whole @ compliance @ whole.T
