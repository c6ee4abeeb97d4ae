// The headers that every generated module reads. setup.py compiles them once for all modules.
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <algorithm>
#include <cmath>
#include <ios>
#include <memory>
#include <stdexcept>
#include <typeinfo>
#include <vector>
