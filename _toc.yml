format: jb-book
root: book/index
chapters:
  - file: book/linear-coupling
  - file: book/bibliography
