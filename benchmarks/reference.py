"""CoolProp's pure fluids, as the independent reference of the benchmarks."""

import json
from typing import NamedTuple

import numpy as np
from CoolProp import CoolProp

R = 8.314462618


class Fluid(NamedTuple):
    name: str
    cas: str
    Tc: float
    pc: float
    omega: float
    triple: float

    def saturated(self, key, T, quality=0):
        return CoolProp.PropsSI(key, "T", T, "Q", quality, self.name)

    def pressure(self, T):
        return self.saturated("P", T)

    def latent_heat(self, T):
        return self.saturated("Hmolar", T, 1) - self.saturated("Hmolar", T, 0)

    def delta_z(self, T):
        return self.pressure(T) * (1 / self.saturated("Dmolar", T, 1) - 1 / self.saturated("Dmolar", T, 0)) / (R * T)

    def ancillary(self):
        """CoolProp's own explicit vapor-pressure equation, as a formula for p in Pa, and its upper temperature."""
        entry = json.loads(CoolProp.get_fluid_param_string(self.name, "JSON"))[0]["ANCILLARIES"]
        entry = entry.get("pS") or entry["pL"]
        terms = " + ".join(
            f"({n!r})*(1 - T/{entry['T_r']!r})^{t!r}" for n, t in zip(entry["n"], entry["t"], strict=True)
        )
        factor = f"{entry['T_r']!r}/T*" if entry["using_tau_r"] else ""
        return f"ln(p/{entry['reducing_value']!r}) = {factor}({terms})", entry["T_r"]


def fluids():
    for name in sorted(CoolProp.get_global_param_string("FluidsList").split(",")):
        if CoolProp.get_fluid_param_string(name, "pure") == "true":
            constants = (CoolProp.PropsSI(key, name) for key in ("Tcrit", "pcrit", "acentric", "Ttriple"))
            yield Fluid(name, CoolProp.get_fluid_param_string(name, "CAS"), *constants)


def percent(values, quantile=50):
    return f"{100 * np.percentile(np.abs(values), quantile):.2f} %"
