"""What the etch makes of a GDS file, by klayout. It knows the process's figures, and nothing of the part."""

import klayout.db as db

from flexcad.fabrication.processes import layer_and_datatype

_GRID = 10  # nm, that are allowed for the grid and for the facets of arcs


def nm(length):
    return round(length * 1e6)


def read_masks(path, process):
    """Flat and merged, by the process's key for each layer."""
    (layout := db.Layout()).read(str(path))
    masks = {}
    for name in ("device", "anchor", "trench", "metal", "outline"):
        if (layer := getattr(process, f"{name}_layer")) is not None:
            masks[name] = db.Region()
            masks[name].insert(layout.top_cell().begin_shapes_rec(layout.layer(*layer_and_datatype(layer))))
            masks[name].merge()
    return masks


def eaten(region, distance):
    """From every edge, alike in all directions."""
    disc = db.Polygon.ellipse(db.Box(-distance, -distance, distance, distance), 48)
    return (region - region.edges().extended(0, 0, 0, distance, False) - _discs(region, disc)).merged()


def _discs(region, disc):
    found = db.Region()
    for edge in region.edges().each():
        found.insert(disc.moved(edge.p1.x, edge.p1.y))
    return found


def bonded(masks, process):
    """The silicon that the etch leaves, and where that is still held to the die."""
    silicon = masks["device"].sized(-nm(process.etch_bias))
    held = eaten(silicon, nm(process.undercut) + _GRID) if process.undercut else silicon.dup()
    if "anchor" in masks:
        held &= masks["anchor"]
    if "trench" in masks:
        held -= masks["trench"].hulls()  # an island of substrate falls out
    return silicon, _wider_than(held, _GRID)


def _wider_than(region, width):
    return region.sized(-width // 2).sized(width // 2)


def faults(masks, process):
    """An anchor is the wide silicon under a pad. A piece with no pad is a label, and must be held all over."""
    silicon, held = bonded(masks, process)
    metal, reach = masks["metal"], nm(process.undercut + 2 * process.etch_bias) + 3 * _GRID
    firm = _wider_than(held, nm(process.min_anchor) - 3 * _GRID)
    anchors = _wider_than(silicon, nm(process.pad_size)).interacting(metal)
    labels = silicon.not_interacting(metal)
    found = {
        "stuck": held - anchors.sized(reach) - labels,
        "loose": silicon.not_interacting(firm),
        "loose label": labels - firm.sized(reach),
        "loose pad": metal.sized(nm(process.pad_enclosure) - 3 * _GRID) - firm,
        "thin": too_thin(masks, process),
        "off the die": sum((masks[name] for name in masks if name != "outline"), db.Region())
        - masks["outline"].sized(-nm(process.die_margin)),
    }
    return {name for name, places in found.items() if not places.is_empty()}


def too_thin(masks, process):
    device = masks["device"]
    features = device.width_check(nm(process.min_feature) - _GRID, ignore_angle=80)
    return features + device.space_check(nm(process.min_gap) - _GRID, ignore_angle=80)
