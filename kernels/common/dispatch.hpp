// Chooses at run time which compiled form of the vector code to use.
//
// Vector code is written once, in a header that may test VECTOR_BYTES. To compile and call it:
//
//     #define VECTOR_CODE "group/header.hpp"
//     #include "common/for_each_path.hpp"
//     ... ON_VECTOR_PATH(function)(arguments) ...
//
// Code that also defines WITH_AVX512 gets a third form, in the namespace avx512, and decides for
// itself when to call that.
#pragma once

#include <strings.h>

#include <cstdio>
#include <cstdlib>

#ifdef __x86_64__
#define ON_VECTOR_PATH(name) \
    (qapbench::widest_path() >= qapbench::AVX2 ? avx2::name : portable::name)
#else
#define ON_VECTOR_PATH(name) portable::name
#endif

namespace qapbench {

enum VectorPath { PORTABLE, AVX2, AVX512 };

// Whether the environment variable QAPBENCH_SIMD is this one word, in any case.
inline bool simd_setting_is(const char *wanted) {
    const char *setting = std::getenv("QAPBENCH_SIMD");
    char word[8], more;
    return setting && std::sscanf(setting, "%7s %c", word, &more) == 1 && !strcasecmp(word, wanted);
}

// The widest that the processor has and QAPBENCH_SIMD allows. Call it with the GIL held, so that no
// Python thread changes the environment meanwhile.
inline VectorPath widest_path() {
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || simd_setting_is("off")) return PORTABLE;
    const bool avx512 = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512vl");
    return avx512 && !simd_setting_is("avx2") ? AVX512 : AVX2;
#else
    return PORTABLE;
#endif
}

}  // namespace qapbench
