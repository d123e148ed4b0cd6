"""All that knows the insides of Numba or LLVM: the decorators, the cache and the SIMD types."""
