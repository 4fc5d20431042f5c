"""The flow round the real hull, by a panel method with Rankine sources (docs/theory/panel.md).

The stream runs towards +x at speed 1, and the hull is 1 long. `body` and `grid` lay out the panels,
`solve` finds their strengths, `waves` reads the free waves off the wake, and `running` balances the
hull and checks the answer.
"""
