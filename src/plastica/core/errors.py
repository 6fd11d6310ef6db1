"""The error of a computation that blew up."""


class DivergenceError(ArithmeticError):
    """A network, a rule or a readout blew up. The trial is then recorded as ``diverged``."""
