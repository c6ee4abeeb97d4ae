// The headers that every generated module reads. setup.py compiles them once for all modules.
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstring>
#include <ios>
#include <limits>
#include <memory>
#include <stdexcept>
#include <typeinfo>
#include <vector>

// Cython releases references at thousands of places. A call there compiles far faster than the
// inline code would, and no hot loop handles Python objects.
#undef Py_DECREF
#undef Py_XDECREF
#define Py_DECREF(object) Py_DecRef((PyObject *)(object))
#define Py_XDECREF(object) Py_DecRef((PyObject *)(object))
