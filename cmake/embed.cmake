# Writes INPUT as the items of a C array, with a closing zero.
file(READ "${INPUT}" hex HEX)
string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${hex}")
file(WRITE "${OUTPUT}" "${bytes}0\n")
