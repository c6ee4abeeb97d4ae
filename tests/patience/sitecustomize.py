"""Python runs this as it starts, in each process of a test with the `patient_children` fixture."""

from generous_limits import lengthen, lengthen_limits

lengthen_limits()
lengthen("qapbench.core.stop", "GRACE_SECONDS")  # No answer of an example's short run is late.
