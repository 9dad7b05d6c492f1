"""A live trading day: a case, a log of inputs, and a clock that runs each step when it is due."""
