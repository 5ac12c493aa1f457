"""A PDF as its reader finds it."""

import pypdfium2


def pdf_pages(path):
    """Each page's words, which must all lie within the margins."""
    pages = []
    with pypdfium2.PdfDocument(str(path)) as pdf:
        for page in pdf:
            text = page.get_textpage()
            for at in range(text.count_rects()):
                left, bottom, right, _ = text.get_rect(at)
                assert left > 45, text.get_text_bounded(*text.get_rect(at))
                assert right < page.get_width() - 45, text.get_text_bounded(*text.get_rect(at))
                assert bottom > 20
            pages.append(" ".join(text.get_text_bounded().split()))
    return pages
