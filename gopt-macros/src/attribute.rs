//! The attribute's arguments: `name = Type` and `crate = path`.

use heck::ToUpperCamelCase;
use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Error, LitStr, Path, Result, parse_quote};

/// Types of the prelude, which a generated type would hide from the rest of the module.
const PRELUDE: [&str; 10] =
    ["Box", "Err", "None", "Ok", "Option", "Result", "Self", "Some", "String", "Vec"];

/// What the user gave.
#[derive(Default)]
pub struct Arguments {
    name: Option<Ident>,
    runtime: Option<Path>,
}

/// A value, bare or in quotes.
fn value<T: Parse>(input: ParseStream) -> Result<T> {
    if input.peek(LitStr) { input.parse::<LitStr>()?.parse() } else { input.parse() }
}

impl Arguments {
    /// Reads the arguments of one attribute. Those before an error are kept.
    pub fn read(&mut self, tokens: TokenStream) -> Result<()> {
        let parser = syn::meta::parser(|meta| {
            let repeated = if meta.path.is_ident("name") {
                let usage =
                    |_| meta.error("`name` takes the name of a type, as in `name = MyObjective`");
                self.name.replace(meta.value().and_then(value).map_err(usage)?).is_some()
            } else if meta.path.is_ident("crate") {
                let usage = |_| meta.error("`crate` takes a path, as in `crate = ::gopt_runtime`");
                self.runtime.replace(meta.value().and_then(value).map_err(usage)?).is_some()
            } else {
                return Err(meta.error(
                    "unknown argument: `#[objective]` takes `name = Type` and `crate = path`",
                ));
            };
            if repeated {
                Err(meta.error("this argument is given twice: remove one"))
            } else {
                Ok(())
            }
        });
        parser.parse2(tokens)
    }

    /// The name of the type for the fn `function`.
    pub fn type_name(&self, function: &Ident) -> Result<Ident> {
        let text = match &self.name {
            Some(name) => name.to_string(),
            None => function.unraw().to_string().to_upper_camel_case(),
        };
        let span = self.name.as_ref().unwrap_or(function).span();
        let problem = if function == &text {
            "is the fn's own name"
        } else if self.name.is_none() && PRELUDE.contains(&text.as_str()) {
            "would hide the standard one"
        } else if let Ok(mut name) = syn::parse_str::<Ident>(&text) {
            name.set_span(span);
            return Ok(name);
        } else {
            "is not a valid name"
        };
        let advice = "choose another with `#[objective(name = MyObjective)]`";
        Err(Error::new(
            span,
            format!("the type for this fn would be `{text}`, which {problem}: {advice}"),
        ))
    }

    /// The path of `gopt-runtime`, under the name that the user's manifest gives it.
    pub fn runtime(&self) -> Path {
        self.runtime.clone().unwrap_or_else(|| match crate_name("gopt-runtime") {
            Ok(FoundCrate::Name(name)) => {
                let name = format_ident!("{name}");
                parse_quote!(::#name)
            }
            _ => parse_quote!(::gopt_runtime),
        })
    }
}
