"""Loop lengths that leave no scalar tail.

With AVX-512, LLVM takes up to 32 elements a pass and leaves the rest to narrower or scalar code, which at
D = 30 is all of them. `for i in range(padded(n)): if i < n:` compiles to whole passes with masked loads.
It is used only where it measured a tenth faster or more.
"""

import platform

from abcx.engine.native.compiler import inline

# Without masked loads the guard would stop vectorisation. With a pass of 1 it compiles away.
_PASS = 32 if platform.machine().lower() in ("x86_64", "amd64") else 1


@inline
def padded(count: int) -> int:
    return (count + _PASS - 1) & -_PASS
