"""Cuts www/fonts/math.woff2 from Latin Modern Math. It needs the packages fonttools and brotli.

python scripts/math-font.py /usr/share/texmf/fonts/opentype/public/lm-math/latinmodern-math.otf
"""

import sys

from fontTools import subset

LETTERS = "20-7E,391-3A9,3B1-3C9,3D5,3F5,210E,1D434-1D467,1D6E2-1D71B"
SIGNS = "B0,B1,B7,D7,302-304,307,308,2016,2026,2032-2034,2190,2192,21D2,2202,2207,2208,2211,2212,221A,221E,222B,2248,2260,2264,2265,22C5"
# The licence asks that a changed font take another name.
NAME = "GWRMMath"


def cut(source: str, target: str) -> None:
    options = subset.Options(
        flavor="woff2", hinting=False, desubroutinize=True, layout_features=[], name_IDs=[0, 1, 2, 4, 6]
    )
    font = subset.load_font(source, options)
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=subset.parse_unicodes(f"{LETTERS},{SIGNS}"))
    subsetter.subset(font)
    for record in font["name"].names:
        if record.nameID in (1, 4, 6):
            record.string = NAME
    font["CFF "].cff.fontNames = [NAME]
    subset.save_font(font, target, options)


cut(sys.argv[1], "www/fonts/math.woff2")
