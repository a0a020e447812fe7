"""The compiled inner loops: the evaluator's fast twin, and the moves of each search.

Kernels allocate nothing and release the GIL. Their arrays come in named tuples, made by the plain Python beside them.
"""
