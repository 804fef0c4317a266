# The sources of the shipped data. A file in published/ is credited to the key that it is named after.
turyn1972:
  authors: R. J. Turyn
  title: An infinite class of Williamson matrices
  note: The series T. See also Di Matteo, Đoković and Kotsireas, arXiv:1503.04226
  year: 1972
xia2005:
  authors: M. Xia, T. Xia, J. Seberry, J. Wu
  title: An infinite family of Goethals-Seidel arrays
  note: Di Matteo, Đoković and Kotsireas made the propus series X from it, in arXiv:1503.04226
  year: 2005
dimatteo2015:
  authors: O. Di Matteo, D. Ž. Đoković, I. S. Kotsireas
  title: Symmetric Hadamard matrices of order 116 and 172 exist
  arxiv: "1503.04226"
balonin2017:
  authors: N. A. Balonin, Y. N. Balonin, D. Ž. Đoković, D. A. Karbovskiy, M. B. Sergeev
  title: Construction of symmetric Hadamard matrices
  arxiv: "1708.05098"
vxvware2026:
  authors: vxvware
  title: Hunting Hadamards
  note: not refereed
  year: 2026
  url: https://github.com/vxvware/goethals-seidel-challenge
kishan2026:
  authors: vatskishan03
  title: Hadamard, symmetric/532, 732 and 876
  note: not refereed
  year: 2026
  url: https://github.com/vatskishan03/Hadamard
census:
  authors: The propus-catalogue project
  title: Census of propus families by exhaustive search
  year: 2026
  month: 12
searches:
  authors: The propus-catalogue project
  title: Propus families from sampled and orbit searches
  year: 2026
  month: 12
