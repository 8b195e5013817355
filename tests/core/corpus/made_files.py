"""Small files in each format, written for the readers' tests."""

import io
import zipfile

from vlmc_core.reading.collection import load
from vlmc_core.reading.file import ReadOptions
from vlmc_core.reading.read import read_files

PROSE = "O menino já comeu o doce. A irmã não quis, e saiu.\n\nDepois, todos voltaram à praça.\n"

CONLLU = """# newdoc id = first
# genre = news
# sent_id = 1
# text = Das casas.
1-2\tDas\t_\t_\t_\t_\t_\t_\t_\t_
1\tDe\tde\tADP\t_\t_\t3\tcase\t_\t_
2\tas\to\tDET\t_\tNumber=Plur\t3\tdet\t_\t_
3\tcasas\tcasa\tNOUN\t_\tNumber=Plur\t0\troot\t_\tSpaceAfter=No
4\t.\t.\tPUNCT\t_\t_\t3\tpunct\t_\t_

1\tSim\tsim\tINTJ\t_\t_\t0\troot\t_\t_

# newdoc id = second
1\t#\t#\tSYM\t_\t_\t0\troot\t_\t_
"""

CHAT = """@UTF8
@Begin
@Languages:\teng
@Participants:\tCHI Target_Child, MOT Mother
@ID:\teng|made|CHI|2;06.|female|||Target_Child|||
@ID:\teng|made|MOT|||||Mother|||
*CHI:\t<want the> [//] it's &-um mine ! \x1510_20\x15
%mor:\tpro|it~cop|be&3S
\tn|mine !
*MOT:\tno way .
%mor:\tco|no .
*CHI:\txxx .
@End
"""

TEI = """<?xml version="1.0"?>
<!DOCTYPE TEI [<!ENTITY hero "Jo&#227;o">]>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:lang="pt">
<teiHeader><fileDesc><titleStmt><title>Conto</title><author>Ana</author></titleStmt></fileDesc></teiHeader>
<text><front><p>Capa</p></front><body>
<div type="chapter"><head>I</head><p>O &hero; <hi>co</hi>meu<note>Nota.</note> o
  <choice><sic>dose</sic><corr>doce</corr></choice> e o ca-
  <lb break="no"/>f&eacute;.</p></div>
<div type="chapter"><sp><speaker>Ana</speaker><l>Um verso</l><l>e outro.</l></sp></div>
</body><back><p>Fim</p></back></text></TEI>"""

HTML = """<!doctype html><html lang=en><title>Tale</title><style>p {color: red}</style>
<nav><a>Home</a></nav><h1>One</h1><p>It&rsquo;s <b>ve</b>ry<br>late<!-- no -->.<p>Go <script>x()</script>home.
</html><p>After."""

ELAN = """<?xml version="1.0" encoding="UTF-8"?><ANNOTATION_DOCUMENT><TIME_ORDER>
<TIME_SLOT TIME_SLOT_ID="t1" TIME_VALUE="0"/><TIME_SLOT TIME_SLOT_ID="t2" TIME_VALUE="500"/>
<TIME_SLOT TIME_SLOT_ID="t3" TIME_VALUE="700"/><TIME_SLOT TIME_SLOT_ID="t4" TIME_VALUE="900"/>
<TIME_SLOT TIME_SLOT_ID="t5" TIME_VALUE="2000"/></TIME_ORDER><TIER TIER_ID="said">{}</TIER>
<TIER TIER_ID="parts" PARENT_REF="said">{}</TIER></ANNOTATION_DOCUMENT>""".format(
    "".join(
        f'<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="{name}" TIME_SLOT_REF1="t{start}" '
        f'TIME_SLOT_REF2="t{start + 1}"><ANNOTATION_VALUE>{label}</ANNOTATION_VALUE>'
        "</ALIGNABLE_ANNOTATION></ANNOTATION>"
        for name, start, label in (("a3", 4, "go home"), ("a1", 1, "so late"), ("a2", 3, "yes"))
    ),
    "".join(
        f'<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="{name}" ANNOTATION_REF="{parent}" {before}>'
        f"<ANNOTATION_VALUE>{name}</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>"
        for name, parent, before in (("go", "a3", ""), ("late", "a1", 'PREVIOUS_ANNOTATION="so"'), ("so", "a1", ""))
    ),
)


def textgrid(tiers, *, long=True):
    """Each tier is a list of (start, end, label)."""

    def line(name, value):
        written = '"' + value.replace('"', '""') + '"' if isinstance(value, str) else value
        return f"{name} = {written}" if long else str(written)

    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", line("xmin", 0), line("xmax", 9)]
    lines += ["tiers? <exists>" if long else "<exists>", line("size", len(tiers)), "item []:" * long]
    for number, (name, intervals) in enumerate(tiers.items(), 1):
        lines += [f"item [{number}]:" * long, line("class", "IntervalTier"), line("name", name), line("xmin", 0)]
        lines += [line("xmax", 9), line("intervals: size", len(intervals))]
        for index, (start, end, label) in enumerate(intervals, 1):
            lines += [f"intervals [{index}]:" * long, line("xmin", start), line("xmax", end), line("text", label)]
    return "\n".join(lines) + "\n"


TEXTGRID = textgrid(
    {
        "phones": [(0, 0.1, "s"), (0.1, 0.4, "əʊ"), (0.4, 1, ""), (1, 1.2, "g"), (1.2, 2, "əʊ")],
        "words": [(0, 0.4, "so"), (0.4, 1, " "), (1, 2, "go")],
    }
)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def docx(body, prologue=""):
    document = f'{prologue}<w:document xmlns:w="urn:w"><w:body>{body}</w:body></w:document>'
    return zipped({"[Content_Types].xml": "<Types/>", "word/document.xml": document})


def xlsx(**sheets):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def pdf(pages):
    """Each page is a list of lines."""
    from pypdf import PdfWriter
    from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject

    def dictionary(**entries):
        named = {key: NameObject(f"/{value}") if isinstance(value, str) else value for key, value in entries.items()}
        return DictionaryObject({NameObject(f"/{key}"): value for key, value in named.items()})

    writer = PdfWriter()
    for lines in pages:
        page, content = writer.add_blank_page(400, 400), DecodedStreamObject()
        font = dictionary(Type="Font", Subtype="Type1", BaseFont="Helvetica", Encoding="WinAnsiEncoding")
        page[NameObject("/Resources")] = dictionary(Font=dictionary(F1=font))
        shown = "".join(f"({line}) Tj 0 -14 Td " for line in lines)
        content.set_data(f"BT /F1 12 Tf 20 380 Td {shown}ET".encode("cp1252"))
        page.replace_contents(content)
    data = io.BytesIO()
    writer.write(data)
    return data.getvalue()


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def read_one(name, content, **options):
    return read_files([(name, as_bytes(content))], name="corpus", **options)


def documents_of(name, content, **options):
    return load([(name, as_bytes(content))], ReadOptions(**options)).documents


def runs(corpus):
    """Its runs of symbols, each as one string."""
    edges = corpus.run_offsets.tolist()
    return [" ".join(corpus.alphabet[code] for code in corpus.symbols[a:b]) for a, b in zip(edges, edges[1:])]  # noqa: B905, RUF007


def codes(holder):
    return [notice.code for notice in holder.notices]


def notice(holder, code):
    """The text of its one notice with this code, for checking the places and values that it names."""
    (text,) = (each.text for each in holder.notices if each.code == code)
    return text


def said(corpus):
    return " ".join(corpus.warnings)
