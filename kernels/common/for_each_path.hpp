// Compiles the header VECTOR_CODE once for each vector path, each in a namespace of its name.
// See dispatch.hpp. Include whatever that header needs first, since it is read inside a namespace.

// Any target of GCC or Clang has 16-byte vectors: as SSE2, as NEON, or as scalars.
namespace portable {
#define VECTOR_BYTES 16
#include VECTOR_CODE
#undef VECTOR_BYTES
}  // namespace portable

#ifdef __x86_64__
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2")
#endif
namespace avx2 {
#define VECTOR_BYTES 32
#include VECTOR_CODE
#undef VECTOR_BYTES
}  // namespace avx2
#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif
#endif

#undef VECTOR_CODE
