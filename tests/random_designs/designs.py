"""Seeded random specs of every part, from sound ones to absurd ones. Nothing here redraws a spec that is refused."""

import contextlib
import tomllib

import flexcad as fc
from flexcad.calibration.designs import FAMILIES
from flexcad.calibration.draw import Draw
from flexcad.export.dxf import write_cut_file
from flexcad.geometry.bodies import Extrusion
from flexcad.inputs.loads import FORCES, MOTIONS
from flexcad.parts.base.catalogue import PARTS
from flexcad.spec import templates
from tests.drawings import messed

SEED = 2
MODELLED = [name for name in PARTS if name != "imported"]
DRAWN_EVERY = 101  # a drawn part takes three solves by finite elements; a prime, so that it displaces each part alike
CUT_BY = ["wire-edm"] * 3 + ["wire-edm-fine", "laser", "waterjet", "photo-etch", "fdm"]
ETCHED_BY = ["soi", "soimumps", "silicon-on-glass"]
TEMPLATES = {name: tomllib.loads(path.read_text("utf-8"))["part"] for name, path in templates().items()}


def kind_of(index):
    return "imported" if index % DRAWN_EVERY == DRAWN_EVERY - 1 else MODELLED[index % len(MODELLED)]


def design(seed, index, folder):
    """A spec. The drawing of a drawn part is written to `folder`."""
    draw, kind = Draw("random", seed, index), kind_of(index)
    spec = drawn(draw, folder) if kind == "imported" else reshaped(draw, sound(draw, kind))
    with contextlib.suppress(fc.InputError):
        spec |= in_service(draw, fc.load(spec))
    return spec


def sound(draw, kind):
    """A template, or a design from the accuracy studies, which is nearly always possible."""
    if kind in FAMILIES and draw.random() < 0.5:
        with contextlib.suppress(fc.InputError):
            return fc.load(FAMILIES[kind](kind, draw))
    return fc.load(templates()[draw.choice([name for name, part in TEMPLATES.items() if part == kind])])


def reshaped(draw, part):
    """With other dimensions, and at times another material or process, or stops."""
    full = part.to_spec()
    spec = {key: full[key] for key in full if key in part.given() and key != "size"}
    spread = draw.choice([1.2, 1.5, 2, 5])
    for key in sorted(full.keys() - fc.Part.model_fields.keys() - {"actuator", "pieces"}):
        if draw.random() < (0.6 if key in spec else 0.1):
            spec[key] = varied(draw, full[key], spread)
    if "pieces" in spec:
        index = draw.randrange(len(spec["pieces"]))
        spec["pieces"][index] = varied(draw, spec["pieces"][index], spread)
    numbers = [key for key, value in spec.items() if isinstance(value, float) and key != "safety_factor"]
    if draw.random() < 0.05:  # a slip of the unit or of the decimal point
        spec[draw.choice(numbers)] *= draw.choice([1e-3, 0.1, 10, 25.4, 1e3])
    etched = part.process.name in ETCHED_BY
    if draw.random() < 0.4:
        spec["material"] = material(draw, etched)
    if draw.random() < 0.3:
        spec["process"] = draw.choice(ETCHED_BY if etched or draw.random() < 0.1 else CUT_BY)
    if "stops" in type(part).model_fields and draw.random() < 0.15:
        spec["stops"] = True if draw.random() < 0.6 else draw.ratio(0.1, 5)
    return spec


def varied(draw, value, spread):
    if isinstance(value, dict):
        return {key: varied(draw, each, spread) if draw.random() < 0.6 else each for key, each in value.items()}
    if isinstance(value, list):
        return [varied(draw, each, spread) for each in value]
    if isinstance(value, bool):
        return draw.random() < 0.5
    if isinstance(value, int):
        return max(0, value + draw.randint(-1, 1))
    return float(f"{value * draw.ratio(1 / spread, spread):.4g}") if isinstance(value, float) else value


def material(draw, etched):
    if draw.random() < 0.2:  # one's own, which may lack a value
        own = {"youngs_modulus": draw.ratio(1e3, 4e5), "poisson_ratio": draw.uniform(0.05, 0.48)}
        extras = {"density": draw.ratio(900, 19_000), "yield_strength": own["youngs_modulus"] * draw.ratio(1e-3, 0.03)}
        return own | {key: value for key, value in extras.items() if draw.random() < 0.7}
    if etched:
        return draw.choice(["polysilicon", {"name": "silicon", "wafer_direction": draw.choice([0, 20, 45])}])
    return draw.choice(list(fc.MATERIALS))


def drawn(draw, folder):
    """The cut file of a notch hinge, mirrored and in loose pieces, as an office might send it."""
    while True:
        with contextlib.suppress(fc.InputError):
            part = fc.load(reshaped(draw, sound(draw, draw.choice(["circular_hinge", "filleted_hinge"]))))
            break
    assert isinstance(part.body, Extrusion)
    write_cut_file(part.body.view, folder / "cut.dxf", "R2000")
    source = messed(folder / "cut.dxf", folder / "drawn.dxf", mirror=True, inches=draw.random() < 0.3, seed=draw.index)
    ports = {port.name: {"at": [[-x, y] for x, y, _ in port.faces]} for port in part.ports}
    ports["moving"] |= {"origin": [0, 0], "motion": "rz"}
    shared = {"material": part.material.to_spec(), "width": part.width}
    return {"part": "imported", "source": str(source), "ports": ports} | shared


def in_service(draw, part):
    """Each at times: payloads, a load, cases, a stack and a drilled hole, all in proportion to the part."""
    size, ports, found = max(part.body.size), part.ports[1:], {}
    if draw.random() < 0.3:
        found["payload"] = [payload(draw, draw.choice(ports), part) for _ in range(draw.choice([1, 1, 2]))]
    if draw.random() < 0.25:
        found["load"] = load(draw, ports[0], part) | gravity(draw)
    if draw.random() < 0.12:
        loaded = draw.choice(ports)
        found["cases"] = [
            {"name": f"case {number}", "loads": {loaded.name: load(draw, loaded, part)}} | gravity(draw)
            for number in range(draw.choice([1, 2]))
        ]
    elif draw.random() < 0.03:
        found["cases"] = [{"name": "shock", "gravity": f"{draw.ratio(0.5, 500):.3f} g"}]
    if draw.random() < 0.06 and not part.all_actuators():
        stack = {"free_stroke": size * draw.ratio(1e-4, 1e-2), "blocking_force": force(draw, part) * 100}
        stack |= {"preload": stack["blocking_force"] * draw.ratio(0.001, 0.3)} if draw.random() < 0.5 else {}
        turns = part.motions[0].drive.axis.turns
        found["actuators"] = [stack | ({"along": "+y", "at": list(ports[0].marks[0])} if turns else {})]
    if draw.random() < 0.04:
        at = [0.85 * each for each in part.ports[0].marks[0][:2]]
        found["mounting"] = [{"kind": draw.choice(["through", "tapped", "counterbored"]), "size": "M2", "at": at}]
    return found


def near(draw, port, part):
    return [each + max(part.body.size) * draw.uniform(-0.3, 0.3) for each in port.origin]


def payload(draw, port, part):
    mass = part.body.volume * 5e-6 * draw.ratio(0.01, 30)
    shape = {"shape": {"box": [max(part.body.size) * draw.ratio(0.05, 1) for _ in range(3)]}}
    return {"port": port.name, "mass": mass, "at": near(draw, port, part)} | (shape if draw.random() < 0.6 else {})


def force(draw, part):
    """From one that a flexure barely feels to one that crushes it."""
    return part.material.youngs_modulus * max(part.body.size) ** 2 * draw.ratio(1e-10, 1e-6)


def load(draw, port, part):
    size, found = max(part.body.size), {}
    for axis in draw.sample(range(6), draw.choice([1, 1, 2, 3, 6])):
        sign, turns = draw.choice([-1, 1]), axis >= 3
        if draw.random() < 0.2:
            found[MOTIONS[axis]] = sign * (draw.ratio(0.01, 20) if turns else size * draw.ratio(1e-5, 0.05))
        else:
            found[FORCES[axis]] = sign * force(draw, part) * (0.2 * size if turns else 1)
    return found | ({"at": near(draw, port, part)} if draw.random() < 0.5 else {})


def gravity(draw):
    strength = draw.ratio(0.5, 500)
    return {"gravity": [f"{strength * draw.gauss(0, 1):.3f} g" for _ in range(3)]} if draw.random() < 0.4 else {}
