from libc.stdint cimport int64_t


cdef extern from "search/tabu_memory.hpp" namespace "qapbench" nogil:
    cdef cppclass AgeQueue:
        void fill(int count) except +
        int oldest()
        int after(int item)
        void remove(int item)
        void make_newest(int item)

    cdef struct Entry "qapbench::ExpiryQueue::Entry":
        int first, second

    cdef cppclass ExpiryQueue:
        void clear(int longest) except +
        void add(int64_t due, int first, int second)
        const Entry* take(int64_t iteration)
        const Entry* after(const Entry* last)
