"""The equations of the cruise as CasADi functions of one interval, in the units of `elements`."""

from typing import Any

import casadi

from workbench.physics.transfers.mars.elements import SPEED_KM_S, TIME_DAYS, TIME_S
from workbench.physics.transfers.mars.power import Engine


def _engine(engine: Engine, mass_kg: float, sun_au: Any, age: Any) -> tuple[Any, Any]:
    """`Engine.at` for symbols, as acceleration and flow per unit of starting mass."""
    excess = (engine.system.spare_W(sun_au, age * TIME_DAYS) - casadi.DM(engine.knots_W)) / engine.corner_W
    ramps = casadi.fmax(excess, 0) + casadi.log1p(casadi.exp(-casadi.fabs(excess)))
    thrust, flow = engine.bends * engine.corner_W * TIME_S / mass_kg
    return casadi.dot(casadi.DM(thrust / (1e3 * SPEED_KM_S)), ramps), casadi.dot(casadi.DM(flow), ramps)


def rates(engine: Engine, mass_kg: float) -> Any:
    """(state, push, throttle, age) → d state/dt: Gauss's equations in equinoctial elements, and the mass flow."""
    state, push, throttle, age = (casadi.SX.sym("z", size) for size in (7, 3, 1, 1))
    p, f, g, h, k, longitude, mass = casadi.vertsplit(state)
    cos, sin = casadi.cos(longitude), casadi.sin(longitude)
    w = 1 + f * cos + g * sin
    thrust, flow = _engine(engine, mass_kg, p / w, age)
    root = casadi.sqrt(p)
    radial, along, normal = casadi.vertsplit(push * (thrust * root / (mass * w)))
    twist, tilt = (h * sin - k * cos) * normal, (1 + h * h + k * k) * normal / 2
    change = casadi.vertcat(
        2 * p * along,
        w * sin * radial + ((w + 1) * cos + f) * along - g * twist,
        -w * cos * radial + ((w + 1) * sin + g) * along + f * twist,
        tilt * cos,
        tilt * sin,
        w * w / (p * root) + twist,
        -flow * throttle,
    )
    return casadi.Function("rates", [state, push, throttle, age], [change])


def runge_kutta(rate: Any) -> Any:
    """(state, push, throttle, age, step) → the state one classical fourth-order step later."""
    state, push, throttle, age, step = (casadi.SX.sym("z", size) for size in (7, 3, 1, 1, 1))
    k1 = rate(state, push, throttle, age)
    k2 = rate(state + step / 2 * k1, push, throttle, age + step / 2)
    k3 = rate(state + step / 2 * k2, push, throttle, age + step / 2)
    k4 = rate(state + step * k3, push, throttle, age + step)
    return casadi.Function("step", [state, push, throttle, age, step], [state + step / 6 * (k1 + 2 * (k2 + k3) + k4)])
