// Vector code is compiled twice: portably, and for AVX2 between BEGIN_AVX2 and END_AVX2. Nothing
// from between the two may run unless has_avx2().
#pragma once

#ifdef __x86_64__
#define QAPBENCH_HAS_AVX2 1
#define PRAGMA(words) _Pragma(#words)
#ifdef __clang__
#define BEGIN_AVX2 \
    PRAGMA(clang attribute push(__attribute__((target("avx2"))), apply_to = function))
#define END_AVX2 PRAGMA(clang attribute pop)
#else
#define BEGIN_AVX2 PRAGMA(GCC push_options) PRAGMA(GCC target("avx2"))
#define END_AVX2 PRAGMA(GCC pop_options)
#endif

inline bool has_avx2() { return __builtin_cpu_supports("avx2"); }
#else
inline bool has_avx2() { return false; }
#endif
