"""Lets a kernel choose among arrays by a number, which numba allows only with a branch for each."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.extending import intrinsic


@intrinsic
def array_at(_: Any, like: Any, address: Any, length: Any) -> Any:
    """Returns the flat array at an address, with the type of `like`. The kernel's caller must keep it alive."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(like)(context, builder, values[0])
        array.data = builder.inttoptr(values[1], array.data.type)
        array.nitems, array.shape = values[2], cgutils.pack_array(builder, values[2:])
        return impl_ret_borrowed(context, builder, like, array._getvalue())

    return like(like, types.intp, types.intp), emit
