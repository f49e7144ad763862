format: jb-book
root: index
parts:
  - caption: Before you start
    chapters:
      - file: book/primer
      - file: book/context
  - caption: The five papers
    numbered: 1
    chapters:
      - file: notebooks/varanasi
      - file: notebooks/uttar-pradesh
      - file: notebooks/sterilisation
      - file: notebooks/couples-protected
      - file: notebooks/projection
  - caption: Beyond the papers
    numbered: 1
    chapters:
      - file: notebooks/how-long
      - file: notebooks/india
      - file: notebooks/plan
      - file: notebooks/states
      - file: notebooks/world
  - caption: Teach and cite
    chapters:
      - file: book/instructors
      - file: book/ledger
      - file: book/notation
      - file: book/glossary
      - file: book/downloads
      - file: book/cite
      - file: book/references
  - caption: Manual
    chapters:
      - file: book/live
      - file: book/run
      - file: book/own-data
      - file: book/fact-sheets
      - file: book/install
      - file: book/inputs
      - file: book/commands
      - file: book/parameters
      - file: book/api
      - file: book/model-tables
  - caption: For contributors
    chapters:
      - file: book/code
      - file: book/add-a-paper
      - file: book/speed
      - file: book/mutants
