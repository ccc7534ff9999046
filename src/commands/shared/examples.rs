//! The built-in equations.

use super::equations::SystemKind;
use crate::results::session::Example;
use crate::syntax::first_word;

/// The kind of system that an example is, and the statements that set it.
pub fn statement(example: &Example) -> (SystemKind, String) {
    match first_word(example.equations) {
        "ode" => (SystemKind::Ordinary, example.equations.into()),
        "lattice" => (SystemKind::Lattice, example.equations.into()),
        "scheme" => (SystemKind::Scheme, example.equations.into()),
        "space" => (SystemKind::Partial, example.equations.into()),
        _ => (SystemKind::Partial, format!("pde {}", example.equations)),
    }
}

const fn example(name: &'static str, title: &'static str, equations: &'static str, search: &'static str) -> Example {
    Example { name, title, equations, search }
}

const BY_ORDER: &str = "findlaws order 2 degree 2";

/// The examples, in the order in which `example` lists them.
#[rustfmt::skip]
pub const ALL: &[Example] = &[
    example("kdv", "Korteweg-de Vries", "u_t + u*u_x + u_3x", "findlaws rank 2..8"),
    example("mkdv", "Modified Korteweg-de Vries", "u_t + 6*u^2*u_x + u_3x", "findlaws rank 1..6"),
    example("gardner", "Gardner", "u_t + 6*a*u*u_x + 6*u^2*u_x + u_3x", "findlaws rank 1..4"),
    example("burgers", "Burgers", "u_t + u*u_x = nu*u_2x", "findlaws rank 1..4"),
    example("kawahara", "Kawahara", "u_t + u*u_x + a*u_3x = u_5x", "findlaws rank 4..12"),
    example("kdv5", "Fifth-order KdV family",
        "u_t + a*u^2*u_x + b*u_x*u_2x + c*u*u_3x + u_5x", "findlaws rank 2..12"),
    example("kdv7", "Seventh-order KdV family",
        "u_t + a*u^3*u_x + b*u_x^3 + c*u*u_x*u_2x + d*u^2*u_3x + e*u_2x*u_3x + f*u_x*u_4x + g*u*u_5x + u_7x",
        "findlaws rank 2..6"),
    example("lax", "Lax, of fifth order", "u_t + 30*u^2*u_x + 20*u_x*u_2x + 10*u*u_3x + u_5x", "findlaws rank 2..8"),
    example("sawada-kotera", "Sawada-Kotera", "u_t + 5*u^2*u_x + 5*u_x*u_2x + 5*u*u_3x + u_5x", "findlaws rank 2..8"),
    example("kaup-kupershmidt", "Kaup-Kupershmidt",
        "u_t + 20*u^2*u_x + 25*u_x*u_2x + 10*u*u_3x + u_5x", "findlaws rank 2..8"),
    example("harry-dym", "Harry Dym", "u_t = u^3*u_3x", "findlaws from 1/u, 1/u^2, u_x^2/u"),
    example("cylindrical-kdv", "Cylindrical Korteweg-de Vries",
        "u_t + u*u_x + u_3x + u/(2*t)", "findlaws from t^(1/2)*u, t*u^2"),
    example("boussinesq", "Boussinesq, as a system",
        "u_t = -v_x, v_t = -beta*u_x + 3*u*u_x + alpha*u_3x", "findlaws rank 2..6"),
    example("boussinesq2", "Boussinesq, of second order in time",
        "u_2t - u_2x + 3*u*u_2x + 3*u_x^2 + alpha*u_4x", "findlaws order 0 degree 1 explicit 2"),
    example("kaup-broer", "Kaup-Broer", "u_t + u*u_x + h_x, h_t + (h*u)_x + u_3x", "findlaws rank 1..5"),
    example("hirota-satsuma", "Hirota-Satsuma",
        "u_t = 6*a*u*u_x - 6*v*v_x + a*u_3x, v_t = -3*u*v_x - v_3x", "findlaws rank 2..8"),
    example("drinfeld-sokolov", "Drinfeld-Sokolov-Wilson",
        "u_t + 3*v*v_x, v_t + 2*v_3x + 2*u*v_x + a*u_x*v", "findlaws rank 2..6"),
    example("ito", "Ito", "u_t = u_3x + 6*u*u_x + 2*v*v_x, v_t = 2*(u*v)_x", "findlaws rank 2..6"),
    example("ll", "Landau-Lifshitz",
        "u_t = v*w_2x - w*v_2x + (gamma - beta)*v*w, v_t = w*u_2x - u*w_2x + (alpha - gamma)*u*w, \
         w_t = u*v_2x - v*u_2x + (beta - alpha)*u*v",
        "findlaws rank 1..4"),
    example("nls", "Nonlinear Schrodinger", "I*q_t + q_2x + 2*abs(q)^2*q", "findlaws rank 2..5"),
    example("dnls", "Derivative nonlinear Schrodinger", "I*q_t + q_2x + I*(abs(q)^2*q)_x", "findlaws rank 1..3"),
    example("akns", "Ablowitz-Kaup-Newell-Segur", "q_t = q_2x - 2*q^2*r, r_t = -r_2x + 2*q*r^2", "findlaws rank 2..5"),
    example("manakov", "Manakov",
        "I*p_t + p_2x + 2*(abs(p)^2 + abs(q)^2)*p, I*q_t + q_2x + 2*(abs(p)^2 + abs(q)^2)*q", "findlaws rank 2..3"),
    example("sine-gordon", "Sine-Gordon", "u_xt = sin(u)", "findlaws order 3 degree 3"),
    example("sine-gordon-system", "Sine-Gordon, as a system", "u_t = v, v_t = u_2x + a*sin(u)", "findlaws rank 1..4"),
    example("sinh-gordon", "Sinh-Gordon", "u_xt = sinh(u)", "findlaws order 3 degree 3"),
    example("liouville", "Liouville", "u_xt = exp(u)", BY_ORDER),
    example("tzitzeica", "Tzitzeica", "u_xt = exp(u) - exp(-2*u)", BY_ORDER),
    example("bbm", "Benjamin-Bona-Mahony", "u_t + u_x + u*u_x - u_2xt", BY_ORDER),
    example("camassa-holm", "Camassa-Holm", "u_t - u_2xt + 3*u*u_x = 2*u_x*u_2x + u*u_3x", BY_ORDER),
    example("degasperis-procesi", "Degasperis-Procesi", "u_t - u_2xt + 4*u*u_x = 3*u_x*u_2x + u*u_3x", BY_ORDER),
    example("hunter-saxton", "Hunter-Saxton", "(u_t + u*u_x)_x = u_x^2/2", BY_ORDER),
    example("short-pulse", "Short pulse equation", "u_xt = u + (u^3)_2x/6", "findlaws order 1 degree 3"),
    example("kp", "Kadomtsev-Petviashvili", "(u_t + u*u_x + u_3x)_x + u_2y", "findlaws order 0 degree 1 explicit 1"),
    example("kp-system", "Kadomtsev-Petviashvili, with a constraint", "u_t + u*u_x + u_3x + v_y, u_y = v_x", BY_ORDER),
    example("zk", "Zakharov-Kuznetsov in 2D", "u_t + alpha*u*u_x + beta*(u_2x + u_2y)_x", "findlaws rank 2..6"),
    example("zk3", "Zakharov-Kuznetsov in 3D", "u_t + alpha*u*u_x + beta*(u_2x + u_2y + u_2z)_x", "findlaws rank 2..6"),
    example("sww", "Rotating shallow water with varying temperature",
        "u_t = -u*u_x - v*u_y + 2*Omega*v - h*theta_x/2 - theta*h_x, \
         v_t = -u*v_x - v*v_y - 2*Omega*u - h*theta_y/2 - theta*h_y, \
         h_t = -(h*u)_x - (h*v)_y, theta_t = -u*theta_x - v*theta_y",
        "findlaws rank 1..3"),
    example("wave3", "Cubic wave equation in 3D", "u_2t - u_2x - u_2y - u_2z + u^3", "findlaws order 1 degree 1"),
    example("gkdv", "Generalized Korteweg-de Vries", "u_t + u^p*u_x + u_3x", "findlaws from u, u^2, u^(p + 2), u_x^2"),
    example("power-nls", "Nonlinear Schrodinger with any power", "I*q_t + q_2x + abs(q)^(2*p)*q",
        "findlaws from q*qbar, q_x*qbar, q_x*qbar_x, abs(q)^(2*p + 2) real"),
    example("polytropic-gas", "Polytropic gas",
        "rho_t + (rho*u)_x, u_t + u*u_x + p_x/rho, p_t + u*p_x + gamma*p*u_x",
        "findlaws from rho, rho*u, rho*u^2, p, p*rho^(1 - gamma)"),
    example("bottom", "Shallow water over a bottom", "h_t + (h*u)_x, u_t + u*u_x + g*(h + b(x))_x",
        "findlaws from h, u, h*u, h*u^2, h^2, h*b(x)"),
    example("born-infeld", "Born-Infeld", "(1 - u_t^2)*u_2x + 2*u_x*u_t*u_xt - (1 + u_x^2)*u_2t",
        "verify (1 + u_x^2)/sqrt(1 + u_x^2 - u_t^2)"),
    example("radial-wave", "Cubic wave equation with spherical symmetry", "u_tt = u_rr + 2*u_r/r - u^3",
        "findlaws order 1 degree 1 explicit 4"),
    example("maxwell", "Maxwell, in vacuum",
        "space x, y, z; pde E_t = curl(B), B_t = -curl(E), div(E), div(B)", "findlaws order 0 degree 1 explicit 1"),
    example("mhd", "Ideal magnetohydrodynamics",
        "space x, y, z; pde rho_t + div(rho*u), u_t + (u \\cdot \\nabla) u + grad(p)/rho = cross(curl(B), B)/rho, \
         p_t + dot(u, grad(p)) + gamma*p*div(u), B_t = curl(cross(u, B)), div(B)",
        "findlaws general order 0"),
    example("incompressible", "Euler equations of an incompressible fluid in 2D",
        "u_t + u*u_x + v*u_y + p_x, v_t + u*v_x + v*v_y + p_y, u_x + v_y", "findlaws general order 2"),
    example("navier-stokes", "Navier-Stokes in 2D",
        "u_t + u*u_x + v*u_y + p_x = nu*(u_2x + u_2y), v_t + u*v_x + v*v_y + p_y = nu*(v_2x + v_2y), u_x + v_y",
        "findlaws general order 0"),
    example("elasticity", "Linear elastostatics in the plane, with M = lambda + 2*mu",
        "M*(u_x + v_y)_x + mu*(u_y - v_x)_y, M*(u_x + v_y)_y + mu*(v_x - u_y)_x",
        "findlaws order 0 degree 0 explicit 1"),
    example("potential-burgers", "Burgers, with its potential", "v_x = u, v_t = u_x - u^2/2",
        "findlaws general order 0"),
    example("kepler", "Kepler", "ode x_tt = -x/(x^2 + y^2)^(3/2), y_tt = -y/(x^2 + y^2)^(3/2)",
        "findlaws from x_t^2, y_t^2, 1/sqrt(x^2 + y^2), x*y_t, y*x_t"),
    example("lorenz", "Lorenz", "ode x_t = s*(y - x), y_t = r*x - y - x*z, z_t = x*y - b*z", "integrals degree 2"),
    example("volterra", "Volterra lattice", "lattice u_t = u*(u[n+1] - u[n-1])", "findlaws rank 1..4"),
    example("modified-volterra", "Modified Volterra lattice", "lattice u_t = u^2*(u[n+1] - u[n-1])",
        "findlaws rank 1..3"),
    example("bogoyavlensky", "Bogoyavlensky lattice", "lattice u_t = u*(u[n+1] + u[n+2] - u[n-1] - u[n-2])",
        "findlaws rank 1..3"),
    example("toda", "Toda lattice", "lattice u_t = v[n-1] - v, v_t = v*(u - u[n+1])", "findlaws rank 1..4"),
    example("toda2", "Toda lattice, of second order in time",
        "lattice u_tt = exp(u[n-1] - u) - exp(u - u[n+1])", "findlaws degree 3"),
    example("relativistic-toda", "Relativistic Toda lattice",
        "lattice u_t = u*(v - v[n-1]), v_t = v*(u[n+1] - u + v[n+1] - v[n-1])", "findlaws rank 1..3"),
    example("ablowitz-ladik", "Ablowitz-Ladik lattice",
        "lattice u_t = u[n+1] - 2*u + u[n-1] + u*v*(u[n+1] + u[n-1]), \
         v_t = -v[n+1] + 2*v - v[n-1] - u*v*(v[n+1] + v[n-1])", "findlaws rank 1..2"),
    example("discrete-nls", "Discrete nonlinear Schrodinger", "lattice I*q_t + q[n+1] - 2*q + q[n-1] + 2*abs(q)^2*q",
        "findlaws degree 4"),
    example("fpu", "Fermi-Pasta-Ulam chain", "lattice u_tt = V'(u[n+1] - u) - V'(u - u[n-1])",
        "findlaws from u_t, u_t^2, V(u[n+1] - u)"),
    example("arakawa", "Arakawa's Jacobian, for the vorticity w and the stream function p",
        "lattice 12*h^2*w_t + (p[i+1,j] - p[i-1,j])*(w[i,j+1] - w[i,j-1]) \
         - (p[i,j+1] - p[i,j-1])*(w[i+1,j] - w[i-1,j]) \
         + p[i+1,j]*(w[i+1,j+1] - w[i+1,j-1]) - p[i-1,j]*(w[i-1,j+1] - w[i-1,j-1]) \
         - p[i,j+1]*(w[i+1,j+1] - w[i-1,j+1]) + p[i,j-1]*(w[i+1,j-1] - w[i-1,j-1]) \
         + w[i,j+1]*(p[i+1,j+1] - p[i-1,j+1]) - w[i,j-1]*(p[i+1,j-1] - p[i-1,j-1]) \
         - w[i+1,j]*(p[i+1,j+1] - p[i+1,j-1]) + w[i-1,j]*(p[i-1,j+1] - p[i-1,j-1]), \
         h^2*w = p[i+1,j] + p[i-1,j] + p[i,j+1] + p[i,j-1] - 4*p", "findlaws degree 1"),
    example("zabusky-kruskal", "Zabusky and Kruskal's scheme for Korteweg-de Vries",
        "scheme (u[n+1,j] - u[n-1,j])/(2*k) + (u[n,j+1] + u + u[n,j-1])*(u[n,j+1] - u[n,j-1])/(6*h) \
         + (u[n,j+2] - 2*u[n,j+1] + 2*u[n,j-1] - u[n,j-2])/(2*h^3)", "findlaws"),
    example("crank-nicolson", "Crank-Nicolson for nonlinear Schrodinger, after Delfour, Fortin and Payre",
        "scheme I*(q[n+1,j] - q)/k + (q[n+1,j+1] - 2*q[n+1,j] + q[n+1,j-1] + q[n,j+1] - 2*q + q[n,j-1])/(2*h^2) \
         + (abs(q[n+1,j])^2 + abs(q)^2)*(q[n+1,j] + q)/2", "findlaws"),
    example("mcmillan", "McMillan's map", "scheme (1 + q^2)*(q[n+1] + q[n-1]) = 2*a*q", "findlaws"),
];
