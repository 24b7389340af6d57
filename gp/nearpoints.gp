\\ The searches of nearpoints as GP functions: read("nearpoints.gp").
\\ Each returns the complete list of rows [point, height, ...], or raises an error.
\\ It starts the command `nearpoints`, or the one that the variable NEARPOINTS names.

\\ A word that the shell takes as it is.
np_quote(word) = Str("'", strjoin(strsplit(Str(word), "'"), "'\\''"), "'");

\\ GP prints a real number with a space before its exponent.
np_number(x) = strjoin(strsplit(Str(x), " "), "");

np_run(command, height, options, words = []) =
{
  my(file = externstr("mktemp")[1], program = getenv("NEARPOINTS"), status, rows, nearpoints);
  words = concat([[if(program === 0, "nearpoints", program), command, Str("--height=", np_number(height))],
    ["--quiet", "--format=gp", Str("--output=", file)],
    [word | word <- strsplit(options, " "), word != ""], ["--"], words]);
  status = system(strjoin(apply(np_quote, words), " "));
  if(status == 0, rows = read(file));
  system(Str("rm -f ", np_quote(file), " ", np_quote(file), ".incomplete-*"));
  if(status, error("nearpoints ", command, " ended with status ", status));
  if(type(rows) != "t_VEC", error("nearpoints ", command, " gave no list under these options"));
  rows;
}

\\ Raises an error unless x is made of rational numbers: any other would be misread once printed.
np_check(x) =
{
  my(kind = type(x));
  if(kind == "t_POL", x = Vec(x), kind == "t_RFRAC", x = [numerator(x), denominator(x)]);
  if(type(x) == "t_VEC", for(i = 1, #x, np_check(x[i])),
    if(kind != "t_INT" && kind != "t_FRAC" && kind != "t_STR",
      error("the coefficients must be rational, but one is ", x)));
}

\\ Sorts names as the command line does: x, y, z, w, the same in capitals, and then the alphabet,
\\ with x2 before x10.
np_key(name) =
{
  my(first = Vec("xyzwXYZW"), codes = Vec(Vecsmall(name)), stem = #codes);
  while(stem > 1 && codes[stem] >= 48 && codes[stem] <= 57, stem--);
  concat([[concat([i | i <- [1..8], first[i] == name], [9])[1]],
    [bitor(c, 32) | c <- codes[1..stem]], [0, codes[1] < 97, #codes], codes]);
}
np_sorted(names) = vecsort(names, (a, b) -> lex(np_key(a), np_key(b)));

\\ Runs a search on V. An elliptic curve goes as its five coefficients. In one variable, f or [f, h]
\\ is y^2 + h y = f, as in hyperellratpoints. Anything else is a vector of equations.
np_search(command, V, N, options) =
{
  my(names, has = (part) -> #strsplit(options, part) > 1);
  if(type(V) == "t_COL", V = V~);
  if(type(V) != "t_VEC", V = [V]);
  if(#V == 0, error("there is no equation"));
  if(#V == 16 && type(V[16]) == "t_VEC", V = V[1..5]);
  np_check(V);
  if(#[e | e <- V, type(e) == "t_STR"], return(np_run(command, N, options, V)));
  names = np_sorted([Str(v) | v <- variables(V), !has(Str("set ", v, "=")) && !has(Str("set=", v, "="))]);
  if(#names == 0, return(np_run(command, N, options, [V])));
  if(#names == 1 && #V <= 2, V = [simplify(if(#V == 2, V, [V[1], 0]))];
    if(#variables(V) == 0, return(np_run(command, N, options, [[[c] | c <- V[1]]]))));
  if(!has("--vars"), options = Str("--vars=", strjoin(names, ","), " ", options));
  np_run(command, N, options, V);
}

np_hall(N, options = "") = np_run("hall", N, options);
np_cubes(N, options = "") = np_run("cubes", N, options);
np_fermat(n, N, options = "") = np_run("fermat", N, options, [n]);
np_near(F, N, options = "--merit 1") = np_search("near", F, N, options);
np_points(V, N, options = "") = np_search("points", V, N, options);
np_integers(V, N, options = "") = np_search("integers", V, N, options);
np_recognize(V, P, accuracy, N, options = "") =
{
  P = strjoin(apply(np_number, if(type(P) == "t_VEC", P, [P])), ",");
  np_search("recognize", V, N, Str("--point=", P, " --accuracy=", np_number(accuracy), " ", options));
}

addhelp(np_hall, "np_hall(N,{options}): rows [[x,y],x,k,merit] with x <= N and 0 < |k| <= sqrt(x), for k = x^3-y^2. options are those of the command line, as one string.");
addhelp(np_cubes, "np_cubes(N,{options}): rows [[x,y,z],height,k,merit] with x^3+y^3+z^3 = k <= 1000, up to height N.");
addhelp(np_fermat, "np_fermat(n,N,{options}): rows [[x,y,z],z,value,merit,n] with z <= N and a small value z^n-y^n-x^n.");
addhelp(np_near, "np_near(F,N,{options=\"--merit 1\"}): rows [point,height,value,...] at which the form F, or a vector of forms, is small.");
addhelp(np_points, "np_points(V,N,{options}): rows [point,height] of the rational points up to height N. V is a polynomial, a vector of them, an ellinit, its coefficients, or f or [f,h] in one variable for y^2+h*y = f.");
addhelp(np_recognize, "np_recognize(V,P,accuracy,N,{options}): the same, within the accuracy of the real point P.");
addhelp(np_integers, "np_integers(V,N,{options}): rows [point,height,...] of the integer solutions up to height N, with V as for np_points. A point holds the values of the variables; on y^2+h*y = f it is [x,y], and only x is bounded.");
