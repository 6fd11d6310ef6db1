import equations
import pytest


@pytest.mark.parametrize(
    ("plain", "latex"),
    [
        ("Δa = η / a + z Δb", r"\Delta a = \frac{\eta}{a} + z \Delta b"),
        ("y = a f(x) / (1 − x²)", r"y = a \frac{f( x )}{1 - x^{2}}"),
        ("y = (a) / (b)²", r"y = \frac{a}{( b )^{2}}"),
        ("w_ij ← −W_in x^(T − t)", r"w_{ij} \leftarrow {-} W_{\mathrm{in}} x^{T - t}"),
        ("x ≥ ρ:  lose a synapse", r"x \ge \rho : \quad \text{lose a synapse}"),
        ("y = input_scaling u", r"y = \text{input\_scaling} \, u"),
    ],
)
def test_an_equation_keeps_its_meaning(plain, latex):
    assert equations.as_latex(plain) == latex


@pytest.mark.parametrize("block", ["carry = rule.init(reservoir)", "usual   adapting, fitting"])
def test_code_and_tables_are_no_equations(block):
    assert not equations.is_equation(block)


@pytest.mark.parametrize(("plain", "cause"), [("y = (x", "closing"), ("y = x ♥", "♥")])
def test_a_slip_is_named(plain, cause):
    with pytest.raises(ValueError, match=cause):
        equations.as_latex(plain)
