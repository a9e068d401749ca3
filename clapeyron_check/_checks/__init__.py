"""The checks. Each is a pure function from a case to findings, in a file of its own."""

from . import agreement, claim, clapeyron, derivative, junction, kirchhoff, point, shape, table
from .evidence import Check

CHECKS = (
    Check("derivative", derivative.check, derivative.evidence),
    Check("shape", shape.check, shape.evidence),
    Check("point", point.check, point.evidence),
    Check("clapeyron", clapeyron.check, clapeyron.evidence),
    Check("kirchhoff", kirchhoff.check, kirchhoff.evidence),
    Check("agreement", agreement.check, agreement.evidence),
    Check("junction", junction.check, junction.evidence),
    Check("table", table.check, table.evidence),
    Check("claim", claim.check),
)

# For a derivative with no case around it, whose pressure unit may be unknown.
DERIVATIVE_CHECKS = (CHECKS[0], Check("shape", shape.check_structure))
