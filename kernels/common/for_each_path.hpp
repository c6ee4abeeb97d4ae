// Compiles the header VECTOR_CODE once for each vector path, each in a namespace of its name.
// See dispatch.hpp. Include whatever that header needs first, since it is read inside a namespace.

#define PRAGMA(words) _Pragma(#words)
#ifdef __clang__
#define BEGIN_TARGET(features) \
    PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(features) PRAGMA(GCC push_options) PRAGMA(GCC target(features))
#define END_TARGET PRAGMA(GCC pop_options)
#endif

// Any target of GCC or Clang has 16-byte vectors: as SSE2, as NEON, or as scalars.
namespace portable {
#define VECTOR_BYTES 16
#include VECTOR_CODE
#undef VECTOR_BYTES
}  // namespace portable

#ifdef __x86_64__
BEGIN_TARGET("avx2")
namespace avx2 {
#define VECTOR_BYTES 32
#include VECTOR_CODE
#undef VECTOR_BYTES
}  // namespace avx2
END_TARGET

#ifdef WITH_AVX512
BEGIN_TARGET("avx2,avx512f,avx512bw,avx512dq,avx512vl")
namespace avx512 {
#define VECTOR_BYTES 64
#include VECTOR_CODE
#undef VECTOR_BYTES
}  // namespace avx512
END_TARGET
#endif
#endif

#undef VECTOR_CODE
#undef WITH_AVX512
