# The sources of the shipped data and of the recipes. A file in published/ is credited to the key
# that it is named after. A title or an author that we have not seen is left out.
paley1933:
  authors: R. E. A. C. Paley
  title: On orthogonal matrices
  journal: J. Math. Phys.
  volume: "12"
  pages: 311–320
  year: 1933
turyn1972:
  authors: R. J. Turyn
  journal: J. Combin. Theory A
  volume: "12"
  pages: 319–321
  doi: 10.1016/0097-3165(72)90095-7
  note: The series T. See also Di Matteo, Đoković and Kotsireas, arXiv:1503.04226
  year: 1972
spence1977:
  authors: E. Spence
  journal: J. Austral. Math. Soc. A
  volume: "24"
  pages: 252–256
  year: 1977
yamada1989:
  authors: M. Yamada
  journal: J. Austral. Math. Soc. A
  volume: "46"
  pages: 371–383
  year: 1989
seberry1990:
  authors: J. Seberry, M. Yamada
  journal: J. Combin. Math. Combin. Comput.
  volume: "7"
  year: 1990
xia2005:
  authors: M. Xia, T. Xia, J. Seberry, J. Wu
  journal: Discrete Appl. Math.
  volume: "145"
  pages: 498–504
  doi: 10.1016/j.dam.2003.06.007
  note: Di Matteo, Đoković and Kotsireas made the propus series X from it, in arXiv:1503.04226
  year: 2005
dimatteo2015:
  authors: O. Di Matteo, D. Ž. Đoković, I. S. Kotsireas
  title: Symmetric Hadamard matrices of order 116 and 172 exist
  journal: Special Matrices
  volume: "3"
  pages: 227–234
  arxiv: "1503.04226"
  year: 2015
djokovic2015:
  authors: D. Ž. Đoković, I. S. Kotsireas
  title: Some new periodic Golay pairs
  journal: Numer. Algorithms
  volume: "69"
  pages: 523–530
  arxiv: "1310.5773"
  year: 2015
seberry2017:
  authors: J. Seberry, N. A. Balonin
  journal: Australas. J. Combin.
  volume: "69"
  arxiv: "1512.01732"
  year: 2017
balonin2017:
  authors: N. A. Balonin, Y. N. Balonin, D. Ž. Đoković, D. A. Karbovskiy, M. B. Sergeev
  title: Construction of symmetric Hadamard matrices
  journal: Information and Control Systems
  volume: 2017(5)
  pages: 2–11
  arxiv: "1708.05098"
  doi: 10.15217/issn1684-8853.2017.5.2
  year: 2017
balonin2018a:
  authors: N. A. Balonin, D. Ž. Đoković, D. A. Karbovskiy
  arxiv: "1710.03037"
  year: 2017
balonin2018b:
  authors: N. A. Balonin, D. Ž. Đoković
  arxiv: "1803.08787"
  year: 2018
abuzin2019:
  authors: Abuzin, Balonin, Đoković, Kotsireas
  doi: 10.31799/1684-8853-2019-5-2-9
  year: 2019
djokovic2022:
  authors: D. Ž. Đoković
  arxiv: "2101.05429"
  doi: 10.31799/1684-8853-2022-2-2-10
  year: 2022
djokovic2023:
  authors: D. Ž. Đoković
  arxiv: "2301.02751"
  year: 2023
census2025:
  authors: D. Ž. Đoković, J. Seberry
  note: census of skew and symmetric Hadamard matrices of 28 May 2025, as listed by Kishan
  year: 2025
  month: 5
djokovic2025:
  authors: D. Ž. Đoković
  arxiv: "2508.17141"
  year: 2025
vxvware2026:
  authors: Vincent Russo, Trevor Vincent
  title: Hunting Hadamards
  note: not refereed
  year: 2026
  url: https://github.com/vxvware/goethals-seidel-challenge
kishan2026:
  authors: Kishan
  title: New Hadamard matrices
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
  title: Families from sampled, orbit and lifting searches
  year: 2026
  month: 12
