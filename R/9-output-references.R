# The papers that methods_text() may cite.

references <- c(
  "Andrews I, Kitagawa T, McCloskey A (2024). Q J Econ 139, 305-358",
  "Benjamini Y, Bogomolov M (2014). J R Stat Soc B 76, 297-318",
  "Benjamini Y, Heller R (2007). J Am Stat Assoc 102, 1272-1281",
  "Benjamini Y, Hochberg Y (1995). J R Stat Soc B 57, 289-300",
  "Benjamini Y, Hochberg Y (1997). Scand J Stat 24, 407-418",
  "Benjamini Y, Hochberg Y (2000). J Educ Behav Stat 25, 60-83",
  "Benjamini Y, Liu W (1999). J Stat Plan Inference 82, 163-170",
  "Benjamini Y, Yekutieli D (2001). Ann Stat 29, 1165-1188",
  "Benjamini Y, Yekutieli D (2005). J Am Stat Assoc 100, 71-81",
  "Benjamini Y, Heller R, Yekutieli D (2009). Phil Trans R Soc A 367, 4255-4271",
  "Benjamini Y, Krieger AM, Yekutieli D (2006). Biometrika 93, 491-507",
  "Blanchard G, Roquain E (2009). J Mach Learn Res 10, 2837-2871",
  "Bogomolov M, Heller R (2018). Biometrika 105, 505-516",
  "Bogomolov M, Peterson CB, Benjamini Y, Sabatti C (2021). Biometrika 108, 575-590",
  "Bretz F, Maurer W, Brannath W, Posch M (2009). Stat Med 28, 586-604",
  "Bretz F, Posch M, Glimm E, Klinglmueller F, Maurer W, Rohmeyer K (2011). Biom J 53, 894-913",
  "Brzyski D, Peterson CB, Sobczyk P, Candes EJ, Bogdan M, Sabatti C (2017). Genetics 205, 61-75",
  "Doehler S, Durand G, Roquain E (2018). Electron J Stat 12, 1867-1900",
  "Dunn OJ (1961). J Am Stat Assoc 56, 52-64",
  "Dunnett CW (1955). J Am Stat Assoc 50, 1096-1121",
  "Efron B (2004). J Am Stat Assoc 99, 96-104",
  "Fisher RA (1935). The Design of Experiments. Oliver and Boyd",
  "Gavrilov Y, Benjamini Y, Sarkar SK (2009). Ann Stat 37, 619-629",
  "Genovese CR, Roeder K, Wasserman L (2006). Biometrika 93, 509-524",
  "Goeman JJ, Solari A (2011). Stat Sci 26, 584-597",
  "Hayter AJ (1984). Ann Stat 12, 61-75",
  "Heller R, Bogomolov M, Benjamini Y (2014). Proc Natl Acad Sci USA 111, 16262-16267",
  "Heller R, Gur H (2011). arXiv:1112.4627",
  "Heyse JF (2011). In Recent Advances in Biostatistics, 43-58. World Scientific",
  "Hochberg Y (1988). Biometrika 75, 800-802",
  "Holm S (1979). Scand J Stat 6, 65-70",
  "Hommel G (1988). Biometrika 75, 383-386",
  "Hothorn T, Bretz F, Westfall P (2008). Biom J 50, 346-363",
  "Ignatiadis N, Huber W (2021). J R Stat Soc B 83, 720-751",
  "Jung SH (2005). Bioinformatics 21, 3097-3104",
  "Liu Y, Xie J (2020). J Am Stat Assoc 115, 393-402",
  "Reiner A, Yekutieli D, Benjamini Y (2003). Bioinformatics 19, 368-375",
  "Rubin DB (1981). J Educ Stat 6, 377-401",
  "Shaffer JP (1986). J Am Stat Assoc 81, 826-831",
  "Sidak Z (1967). J Am Stat Assoc 62, 626-633",
  "Simes RJ (1986). Biometrika 73, 751-754",
  "Smyth GK (2004). Stat Appl Genet Mol Biol 3, Article 3",
  "Stephens M (2017). Biostatistics 18, 275-294",
  "Storey JD, Taylor JE, Siegmund D (2004). J R Stat Soc B 66, 187-205",
  "Storey JD, Tibshirani R (2003). Proc Natl Acad Sci USA 100, 9440-9445",
  "Strassburger K, Bretz F (2008). Stat Med 27, 4914-4927",
  "Tarone RE (1990). Biometrics 46, 515-522",
  "Wang J, Gui L, Su WJ, Sabatti C, Owen AB (2022). Ann Stat 50, 1890-1909",
  "Weinstein A, Fithian W, Benjamini Y (2013). J Am Stat Assoc 108, 165-176",
  "Westfall PH, Young SS (1993). Resampling-Based Multiple Testing. Wiley",
  "Yekutieli D (2008). J Am Stat Assoc 103, 309-316",
  "Yekutieli D (2012). J R Stat Soc B 74, 515-541"
)

# How a reference is cited, as "Benjamini and Hochberg 1995".
citation_of <- function(reference) {
  authors <- strsplit(sub(" \\(.*", "", reference), ", ", fixed = TRUE)[[1]]
  paste(listed(sub(" [A-Z]+$", "", authors), "and"), sub(".*\\(([0-9]{4})\\).*", "\\1", reference))
}

with_references <- function(text) {
  is_cited <- function(reference) grepl(paste0("(\\(|; )", citation_of(reference)), text)
  cited <- Filter(is_cited, references)
  if (length(cited) == 0) {
    text
  } else {
    paste0(text, " References: ", paste0(cited, ".", collapse = " "))
  }
}
