// Chooses at run time which compiled form of the vector code to use.
//
// Vector code is written once, in a header that may test VECTOR_BYTES. To compile and call it:
//
//     #define VECTOR_CODE "group/header.hpp"
//     #include "common/for_each_path.hpp"
//     ... ON_VECTOR_PATH(function)(arguments) ...
#pragma once

#include <strings.h>

#include <cstdio>
#include <cstdlib>

#ifdef __x86_64__
#define ON_VECTOR_PATH(name) (qapbench::use_avx2() ? avx2::name : portable::name)
#else
#define ON_VECTOR_PATH(name) portable::name
#endif

namespace qapbench {

// Whether the environment variable QAPBENCH_SIMD is the one word "off", in any case.
inline bool simd_is_off() {
    const char *setting = std::getenv("QAPBENCH_SIMD");
    char word[4], more;
    return setting && std::sscanf(setting, "%3s %c", word, &more) == 1 && !strcasecmp(word, "off");
}

// Call it with the GIL held, so that no Python thread changes the environment meanwhile.
inline bool use_avx2() {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && !simd_is_off();
#else
    return false;
#endif
}

}  // namespace qapbench
