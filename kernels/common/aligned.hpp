// Heap memory that is aligned for vectors.
//
// `new` would align it too, but not under Clang for an older macOS, which lacks C++17's aligned
// new.
#pragma once

#include <stdlib.h>

#include <cstddef>
#include <new>
#include <vector>

namespace qapbench {

template <class T>
struct AlignedAllocator {
    using value_type = T;

    AlignedAllocator() = default;
    template <class U>
    AlignedAllocator(const AlignedAllocator<U> &) {}

    T *allocate(std::size_t count) {
        void *memory;
        if (posix_memalign(&memory, 64, count * sizeof(T))) throw std::bad_alloc();
        return static_cast<T *>(memory);
    }
    void deallocate(T *memory, std::size_t) { free(memory); }

    bool operator==(const AlignedAllocator &) const { return true; }
    bool operator!=(const AlignedAllocator &) const { return false; }
};

template <class T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace qapbench
