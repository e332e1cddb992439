"""The parts from which the models are assembled; free of files, solvers and commands."""
