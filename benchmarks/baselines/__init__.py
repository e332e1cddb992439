"""The usual method, against which the product is timed: plain simulations, and SLSQP on them."""
