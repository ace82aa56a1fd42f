"""How the solver's loops are compiled."""

from atomic.plumbing.jit import compiled

# A kernel releases the interpreter's lock, so that clouds are solved side by side on threads. It
# may fuse a product with a sum, but not reorder sums, since conservation rests on their order.
kernel = compiled(nogil=True, error_model="numpy", fastmath={"contract"})
